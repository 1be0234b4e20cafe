% Choose a boss for every employee and a mentor for every trainee, with all under the director and auditors independent.
{ rel(boss,E,B) : may_lead(B,E) } = 1 :- staff(E), not director(E).
{ rel(mentor,E,M) : may_coach(M,E) } = 1 :- trainee(E).

rel(under,E,B) :- rel(boss,E,B).
rel(under,E,C) :- rel(boss,E,B), rel(under,B,C).
rel(peer,A,B) :- rel(boss,A,C), rel(boss,B,C), A != B.

:- staff(E), director(D), E != D, not rel(under,E,D).
:- auditor(A), treasurer(T), rel(under,A,T).
:- rel(mentor,E,M), rel(boss,E,M).
:- rel(mentor,E,M), rel(peer,E,M).
:- staff(B), #count { E : rel(boss,E,B) } > 4.

#show boss(E,B) : rel(boss,E,B).
#show mentor(E,M) : rel(mentor,E,M).
#show.
