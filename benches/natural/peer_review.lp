% Let students review each other with no mutual reviews and no rings of three.
3 { reviews(A,B) : student(B,G2), G2 != G1 } 3 :- student(A,G1).
:- student(B,_), #count{ A : reviews(A,B) } < 2.
:- reviews(A,B), reviews(B,A).
:- reviews(A,B), reviews(B,C), reviews(C,A).
#show reviews/2.
