position(1..80). song(track(I),artist(I\16),80+I*37\70) :- I=1..80.
