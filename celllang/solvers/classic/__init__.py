"""Fast engines for one robot with one gripper, one place a machine, and no set-ups."""
