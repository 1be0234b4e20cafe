% Order songs so that an artist does not return too soon and the tempo never jumps.
{ plays(S,P) : position(P) } = 1 :- song(S,_,_).
:- plays(S1,P), plays(S2,P), S1 != S2.
:- plays(S1,P1), plays(S2,P2), song(S1,A,_), song(S2,A,_), P1 < P2, P2 - P1 < 4.
:- plays(S1,P), plays(S2,P+1), song(S1,_,B1), song(S2,_,B2), |B1-B2| > 40.
#show plays/2.
