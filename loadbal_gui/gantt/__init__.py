"""The Gantt chart. One painter draws it from arrays, for the screen and for every export."""
