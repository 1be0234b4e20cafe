#const n=7.
horizon(3*n+2).
order(I,I\3,2+(I*I*13+I*5)\7) :- I=1..n.
needs(I+1,I) :- I=1..n-1, I\4!=0, I\4!=3.
