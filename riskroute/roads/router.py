"""One set of travel times, laid out for the kernels."""

from typing import TYPE_CHECKING

import numpy as np

from riskroute.roads.kernels import Arcs
from riskroute.roads.layout import Layout
from riskroute.roads.times import U_TURN_S, TravelTimes

if TYPE_CHECKING:
    from riskroute.onestage.covariance import Covariances
    from riskroute.onestage.joint import Joint
    from riskroute.roads.observed.history import History


class Router:
    """Everything that trips on one set of travel times share.

    Attributes
    ----------
    covariances, joint
        At most one of them: covariances within the layout's window, or between all pairs.
    history
        The readings that the times were fitted to.
    signed_variance
        Each arc's variance, which covariances may make negative. In `arcs` it is at least 0.
    """

    def __init__(
        self,
        layout: Layout,
        times: TravelTimes,
        *,
        covariances: "Covariances | None" = None,
        joint: "Joint | None" = None,
        history: "History | None" = None,
    ) -> None:
        self.layout, self.network, self.times = layout, layout.network, times
        self.covariances, self.joint, self.history = covariances, joint, history
        self.signed_variance = times.variance_s2[layout.edge]
        if covariances and layout.windows:
            every_edge = np.arange(self.network.edge_count)
            self.signed_variance += layout.windows.added_variance(covariances, every_edge)
        self.has_negative_arcs = bool((self.signed_variance < 0).any())
        self.arcs = Arcs(
            first_out=layout.first_out,
            head=layout.head,
            edge=layout.edge,
            zone=layout.arc_zone,
            mean=times.mean_s[layout.edge] + U_TURN_S * layout.is_u_turn,
            variance=np.maximum(self.signed_variance, 0.0),
            node=layout.node,
        )
        self.backward = layout.first_in, layout.tail_in, times.mean_s[layout.incoming]
        self.total_variance = float(self.arcs.variance.sum())
