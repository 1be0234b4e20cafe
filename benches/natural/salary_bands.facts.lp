employee(1..45). pay_step(30000+500*I) :- I=0..109. reports_to(E,(E+1)/3) :- employee(E), E>1.
