"""An result for people: each picture is described once as data, and drawn as SVG or by matplotlib."""
