#const n=11.
car(1..n). last_hour(5*n).
takes(C,L,4+(C*C*7+L*C*3+L)\9) :- car(C), L=1..3.
arrives(C,(C*11)\(2*n)) :- car(C).
promised(C,A+7+(C*5)\6) :- arrives(C,A).
penalty(C,1+C\3) :- car(C).
