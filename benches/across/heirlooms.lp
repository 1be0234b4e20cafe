% Divide an estate between two heirs so that their shares have nearly the same value.
#const slack=2.
gets(anna,I) :- heirloom(I,_), not gets(boris,I).
gets(boris,I) :- heirloom(I,_), not gets(anna,I).
share_anna(S) :- S = #sum { V,I : gets(anna,I), heirloom(I,V) }.
share_boris(S) :- S = #sum { V,I : gets(boris,I), heirloom(I,V) }.
unfair :- share_anna(A), share_boris(B), |A-B| > slack.
:- unfair.
:- belongs_with(I,J), gets(H,I), not gets(H,J).
#show gets/2.
