"""The user's own engine code. It runs as it was typed; it is read here only to choose names and to raise doubts."""
