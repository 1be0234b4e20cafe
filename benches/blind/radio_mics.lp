% Tune the radio microphones of a theatre so that nearby ones keep a minimal channel distance.
usable(C) :- channel(C), not television(C).
1 { tuned(M,C) : usable(C) } 1 :- mic(M).

too_close(A,B) :- guard(A,B,G), tuned(A,C1), tuned(B,C2), |C1-C2| < G.
:- too_close(A,B).
% a backup must sit on the same receiver as its main microphone
:- backup(A,B), tuned(A,C1), tuned(B,C2), |C1-C2| > 40.

#show tuned/2.
