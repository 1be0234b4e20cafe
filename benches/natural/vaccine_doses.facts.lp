open(D) :- D=1..130, D\7<5. patient(P,"mRNA") :- P=1..40. patient(P,"vector") :- P=41..70. spacing("mRNA",21,42). spacing("vector",56,84).
