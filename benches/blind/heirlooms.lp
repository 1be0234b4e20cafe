% Share out heirlooms among the heirs so that the values of any two shares are close.
#const tolerance = 25.
1 { gets(H,I) : heir(H) } 1 :- worth(I,_).
share(H,T) :- heir(H), T = #sum { V,I : gets(H,I), worth(I,V) }.

:- share(H1,T1), share(H2,T2), H1 != H2, T1 - T2 > tolerance.
:- gets(H,I), refuses(H,I).
:- set(I,J), gets(H,I), not gets(H,J).

#show gets/2.
