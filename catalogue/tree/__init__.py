"""The second enumeration: a tree of up-sets that meets each point once.

It shares no idea and no code with the walk over flats, and its subtrees exchange nothing.
"""
