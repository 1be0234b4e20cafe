% Move a tower of discs to another peg. No disc lies on a smaller one.
#include <incmode>.
peg(a;b;c). disc(1..6).
on(D,a,0) :- disc(D).

#program step(t).
{ move(D,P,t) : disc(D), peg(P) } = 1.
moved(D,t) :- move(D,_,t).
on(D,P,t) :- move(D,P,t).
on(D,P,t) :- on(D,P,t-1), not moved(D,t).
covered(D+1,P,t) :- on(D,P,t-1), disc(D+1).
covered(D+1,P,t) :- covered(D,P,t), disc(D+1).
:- moved(D,t), on(D,P,t-1), covered(D,P,t).
:- move(D,P,t), covered(D,P,t).
:- move(D,P,t), on(D,P,t-1).

#program check(t).
:- query(t), disc(D), not on(D,c,t).
#show move/3.
