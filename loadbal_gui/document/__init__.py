"""The open instance and its plan, with undo, selection and recovery. No widgets."""
