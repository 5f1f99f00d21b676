"""The kind `tender`. Start at `study.py`."""
