tiernet_library(cli PUBLIC tiernet::results PRIVATE tiernet::sim CLI11::CLI11)
tiernet_program(tiernet main.cpp tiernet::cli)
