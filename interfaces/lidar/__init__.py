"""A lidar's scans and clouds over UDP or MQTT. MAVLink's are in `interfaces.mavlink.obstacles`."""
