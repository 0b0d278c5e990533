"""The stiffness of the concrete in plane strain, condensed to the nodes of the base."""

from __future__ import annotations

import numpy as np
import shapely
import skfem
from scipy.sparse import coo_array, csr_array
from scipy.sparse.linalg import splu
from skfem.helpers import ddot, sym_grad
from skfem.models.elasticity import lame_parameters, linear_stress

from pmcd_ot.arrays import Array
from pmcd_ot.mechanics.elastic.mesh import Mesh


class Concrete:
    """Quadratic triangles with an elastic modulus of 1 kPa.

    Attributes:
        nodes: The s [m] of the nodes on the base, in rising order.
        middles: Marks those that lie in the middle of an element's side.
        stiffness: The condensed stiffness: first the nodes' movements along n, then those along s.
        extension: The displacements of the whole mesh that follow from those of the base. Its
            transpose condenses nodal forces.
    """

    def __init__(self, mesh: Mesh, poisson: float) -> None:
        self.mesh = mesh
        triangles = skfem.MeshTri(np.ascontiguousarray(mesh.points.T), np.ascontiguousarray(mesh.triangles.T))
        self.basis = basis = skfem.Basis(triangles, skfem.ElementVector(skfem.ElementTriP2()), intorder=2)
        self._stress = stress = linear_stress(*lame_parameters(1.0, poisson))
        form = skfem.BilinearForm(lambda u, v, w: w.width * ddot(stress(sym_grad(u)), sym_grad(v)))
        whole = form.assemble(basis, width=mesh.widths[:, None] * np.ones_like(basis.dx)).tocsr()

        sides = np.flatnonzero((mesh.points[triangles.facets, 1] == 0).all(axis=0))
        corners = np.unique(triangles.facets[:, sides])
        dofs = np.hstack([basis.nodal_dofs[:, corners], basis.facet_dofs[:, sides]])
        order = np.argsort(basis.doflocs[0, dofs[0]])
        self.nodes = basis.doflocs[0, dofs[0, order]]
        self.middles = order >= len(corners)
        held = dofs[::-1, order].ravel()
        self._free = free = np.setdiff1d(np.arange(basis.N), held)

        # Its factors are not kept, as they cannot be pickled.
        self._inner = whole[free][:, free].tocsc()
        self.extension = np.zeros((basis.N, len(held)))
        self.extension[held] = np.eye(len(held))
        self.extension[free] = -splu(self._inner).solve(whole[free][:, held].toarray())
        self.stiffness = whole[held] @ self.extension
        self._tree = shapely.STRtree(shapely.polygons(mesh.points[mesh.triangles]))

    def on_fixed_base(self, forces: Array) -> Array:
        """Returns the displacements that nodal forces give while the base is held."""
        displacements = np.zeros(len(forces))
        displacements[self._free] = splu(self._inner).solve(forces[self._free])
        return displacements

    def unit_forces(self, points: Array) -> tuple[csr_array, csr_array, csr_array]:
        """Returns the nodal forces, one row a point, of a unit force along s, one along n and a unit couple.

        A point (s, n) outside the concrete is tied by a rigid arm to the nearest point of it.
        """
        targets = shapely.points(points)
        cells = self._tree.query_nearest(targets, all_matches=False)[1]
        nearest = shapely.get_coordinates(shapely.shortest_line(self._tree.geometries[cells], targets))[::2]
        basis = self.basis
        arms = points - nearest
        local = basis.mapping.invF(nearest.T[:, :, None], tind=cells)
        shapes = [basis.elem.gbasis(basis.mapping, local, k, tind=cells)[0] for k in range(basis.Nbfun)]
        values = np.array([np.asarray(shape)[..., 0] for shape in shapes])
        turns = np.array([(shape.grad[1, 0] - shape.grad[0, 1])[:, 0] / 2 for shape in shapes])
        places = np.tile(np.arange(len(points)), basis.Nbfun), basis.element_dofs[:, cells].ravel()
        along, across, couple = (
            coo_array((entries.ravel(), places), shape=(len(points), basis.N)).tocsr()
            for entries in (values[:, 0] - arms[:, 1] * turns, values[:, 1] + arms[:, 0] * turns, turns)
        )
        return along, across, couple

    def volumes(self) -> tuple[Array, Array]:
        """Returns integration points (s, n) in all the concrete, and the volume [m³] that each stands for."""
        points = np.asarray(self.basis.global_coordinates()).reshape(2, -1).T
        volumes = (self.basis.dx * self.mesh.widths[:, None]).ravel()
        return np.vstack([points, self.mesh.loose[:, :2]]), np.append(volumes, self.mesh.loose[:, 2])

    def at_corners(self, displacements: Array) -> Array:
        """Returns the displacement along s and n of each point of the mesh."""
        return displacements[self.basis.nodal_dofs].T

    def stresses(self, displacements: Array) -> Array:
        """Returns the stress tensor in (s, n), tension positive, at the centre of each triangle."""
        return self._stress(sym_grad(self.basis.interpolate(displacements))).mean(axis=-1).transpose(2, 0, 1)
