% Set salaries so that managers earn more than their reports and peers stay close together.
1 { salary(E,S) : pay_step(S) } 1 :- employee(E).
:- reports_to(E,M), salary(E,S1), salary(M,S2), S2 < S1 + 2000.
peer(A,B) :- reports_to(A,M), reports_to(B,M), A < B.
:- peer(A,B), salary(A,S1), salary(B,S2), |S1-S2| > 5000.
#show salary/2.
