% Give each transmitter a channel with no third-order intermodulation at any mast.
{ tuned(T,C) : channel(C) } = 1 :- transmitter(T,_).
:- tuned(A,C1), tuned(B,C2), transmitter(A,M), transmitter(B,M), A < B, |C1-C2| < 2.
:- tuned(A,C1), tuned(B,C2), tuned(D,C3), transmitter(A,M), transmitter(B,M), transmitter(D,M), A != B, B != D, A != D, 2*C1 - C2 = C3.
#show tuned/2.
