"""The Newton system of an interior-point method: its reduction, assembly and solution."""
