staff(1..150). director(1). trainee(121..150). auditor(21;45;77). treasurer(3;14).
may_lead(1,2..12). may_lead(2..12,2..50). may_lead(13..50,13..150).
may_coach(30..70,121..150).
