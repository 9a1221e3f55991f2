"""From a lidar's returns to the obstacles in the traffic picture. No I/O, clock or randomness."""
