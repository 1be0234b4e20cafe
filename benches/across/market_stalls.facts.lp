#const n=9.
square(n+4,n+3).
stall(I,2+(I*I*7+I)\4,2+(I*5+I/2)\3) :- I=1..n.
