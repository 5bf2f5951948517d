Creator "a tool" # comment
graph [ directed 0 node [ id 0 label "K&#246;ln" Latitude 50 Longitude 7 Internal 1 graphics [ x 1 ] ]
node [ id 1 label "IX" Latitude 9 Longitude 0 ] node [ id 2 label "IX" Internal 0 ]
edge [ source 0 target 1 LinkSpeedRaw 8e6 weight 2 ]
edge [ source 1 target 2 LinkSpeed "8" LinkSpeedUnits "M" delay "2ms" weight 1 ] ]
