"""What every layer needs: errors, array types, limits, progress and text for messages."""
