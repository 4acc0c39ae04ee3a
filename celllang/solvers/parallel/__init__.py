"""Many parts on parallel machines, served by one robot. `docs/parallel.md` has the methods."""
