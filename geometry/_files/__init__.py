"""The user's own parts, from drawings, CAD solids and meshes."""
