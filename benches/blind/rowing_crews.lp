% Form rowing crews for each outing so that rivals never share a boat and no three people row together twice.
{ sits(R,B,O) } :- rower(R), boat(B), outing(O).
seated(R,O) :- sits(R,_,O).
:- rower(R), outing(O), not seated(R,O).
:- sits(R,B1,O), sits(R,B2,O), B1 != B2.
:- boat(B), outing(O), #count { R : sits(R,B,O) } > 4.

mates(X,Y,O) :- sits(X,B,O), sits(Y,B,O), X != Y.
trio(X,Y,Z,O) :- mates(X,Y,O), mates(Y,Z,O), X < Y, Y < Z.

:- rivals(X,Y), mates(X,Y,_).
:- trio(X,Y,Z,O1), trio(X,Y,Z,O2), O1 < O2.

#show sits/3.
