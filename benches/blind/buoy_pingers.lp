% Give sonar buoys ping tones that differ enough between neighbours, keeping the highest tone low.
#const tones = 260.
{ tone(B,1..tones) } :- buoy(B).
has_tone(B) :- tone(B,_).
:- buoy(B), not has_tone(B).
:- tone(B,S), tone(B,T), S < T.

near(A,B,D) :- hears(A,B,D).
near(B,A,D) :- hears(A,B,D).
:- near(A,B,D), tone(A,S), tone(B,T), S <= T, T < S+D.

top(M) :- M = #max { T : tone(_,T) }.
:~ top(M). [M]
#show tone/2.
