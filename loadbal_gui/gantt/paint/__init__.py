"""Drawing a scene, on the screen or in an export."""
