"""The second enumeration: a tree of up-sets that meets each point once.

It shares only the cube's vertices with the walk over flats. Its subtrees exchange nothing.
"""
