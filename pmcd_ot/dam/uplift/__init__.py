"""The one uplift diagram of a monolith in a situation, from its drains, curtain, stated diagram and gauges."""
