"""Meshes with results. Each format gives grids, which are held against what the file declares."""

from nitinol.reliability.data.fields.meshes.files import companions, is_mesh
from nitinol.reliability.data.fields.meshes.mesh import Mesh
from nitinol.reliability.data.fields.meshes.reading import read_mesh

__all__ = ["Mesh", "companions", "is_mesh", "read_mesh"]
