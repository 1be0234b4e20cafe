% Decide the daily release of a reservoir so that it neither floods nor runs low, and flow changes gently.
1 { release(D,R) : outflow(R) } 1 :- day(D).
level(0,L) :- initial(L).
level(D,L+I-R) :- level(D-1,L), inflow(D,I), release(D,R), capacity(C), L+I-R >= 0, L+I-R <= C.
has_level(D) :- level(D,_).
:- day(D), not has_level(D).
:- level(D,L), reserve(M), L < M.
:- release(D,R1), release(D+1,R2), |R1-R2| > 8.
#show release/2.
