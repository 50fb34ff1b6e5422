"""Files and gauges to daily series, water years and scenario edits."""
