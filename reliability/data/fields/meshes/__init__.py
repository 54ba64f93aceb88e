"""Meshes with results. Each format gives grids, which are held against what the file declares."""

# There is no __all__, which would make these names a promise to users.
from nitinol.reliability.data.fields.meshes.files import companions as companions
from nitinol.reliability.data.fields.meshes.files import is_mesh as is_mesh
from nitinol.reliability.data.fields.meshes.mesh import Mesh as Mesh
from nitinol.reliability.data.fields.meshes.reading import read_mesh as read_mesh
