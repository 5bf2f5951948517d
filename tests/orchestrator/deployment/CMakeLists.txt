tiernet_tests(deployment LIBRARIES tiernet::mininet tiernet::swarm)
