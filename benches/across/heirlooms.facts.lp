#const n=19.
heirloom(I,5+(I*I*41+I*13)\83) :- I=1..n.
belongs_with(I,I+2) :- I=1..n-2, I\7=1.
