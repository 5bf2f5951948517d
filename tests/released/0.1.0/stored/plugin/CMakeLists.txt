cmake_minimum_required(VERSION 3.25)
project(clock CXX)

find_package(tiernet REQUIRED)
tiernet_add_policy(clock clock.cpp)
