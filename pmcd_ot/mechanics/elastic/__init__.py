"""A monolith as a plane-strain section on springs.

Every result is that of a rigid body on the same springs, which equilibrium gives exactly, plus a
correction for the deformation of the concrete. Only the correction comes from the mesh.

| Module | Job |
|---|---|
| `mesh` | Triangles that follow every outline |
| `concrete` | Their stiffness, condensed to the nodes of the base |
| `springs` | The contact, and the rigid body on it |
| `spreads`, `loading` | How loads are distributed, and their nodal forces |
| `section` | Influence lines for each crack length and ratio of stiffnesses |
| `response` | Crack, pressures and displacement of many samples at once |
| `field` | Stresses and displacements of one sample |

Inside the package, s runs along the base from the heel and n is the height above the base.
"""
