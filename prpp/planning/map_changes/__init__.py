"""A project on a changing map. Start reading at `carry.py`, which every change goes through."""
