#const n=28.
day_end(4*n+12). fuse(36).
batch(I,3+(I*I*5+I)\8,4+(I*I*11+I*3)\17) :- I=1..n.
window(I,(I*7)\n,3*n+(I*5)\n) :- I=1..n.
after(I+4,I) :- I=1..n-4, I\3=0.
