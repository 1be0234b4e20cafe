#const n=16.
van(n,9,8).
dims(I,2+(I*I+I/3)\4,2+(I*7)\3,2+(I*I*5+I/2)\3) :- I=1..n.
heavy(I) :- I=1..n, I\5=0.
