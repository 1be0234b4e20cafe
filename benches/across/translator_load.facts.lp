#const n=15.
document(I,I\4,6+(I*I*23+I*7)\41) :- I=1..n.
speaks(T,L) :- T=1..4, L=0..3, (T+L)\4!=0.
