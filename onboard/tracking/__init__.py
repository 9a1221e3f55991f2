"""From AIS, radar, lidar and intentions to one scene."""
