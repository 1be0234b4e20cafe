% Slide eight tiles into order on a board of nine cells.
#include <incmode>.
cell(0..8).
beside(C,D) :- cell(C), cell(D), |C/3-D/3| + |C\3-D\3| = 1.
at(7,0,0). at(2,1,0). at(4,2,0). at(5,3,0). gap(4,0). at(6,5,0). at(8,6,0). at(3,7,0). at(1,8,0).

#program step(t).
{ gap(D,t) : beside(C,D) } = 1 :- gap(C,t-1).
at(T,C,t) :- at(T,D,t-1), beside(C,D), gap(C,t-1), gap(D,t).
at(T,C,t) :- at(T,C,t-1), not gap(C,t).

#program check(t).
:- query(t), T = 1..8, not at(T,T,t).
#show gap/2.
