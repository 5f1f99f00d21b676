"""The kind `layout`. Start at `study.py`."""
