% Staff the beach with lifeguards so that nobody works noticeably more days than a colleague.
#const tolerance=1.
N { on_duty(G,D) : guard(G), not away(G,D) } N :- required(D,N).
:- on_duty(G,D), on_duty(G,D+1), on_duty(G,D+2).
days_worked(G,N) :- guard(G), N = #count { D : on_duty(G,D) }.
:- days_worked(G1,N1), days_worked(G2,N2), G1 != G2, N1 - N2 > tolerance.
#show on_duty/2.
