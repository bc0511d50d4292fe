CREATE TABLE public.entropies (
    id bigint NOT NULL,
    qubits integer NOT NULL,
    numerator bigint NOT NULL,
    denominator bigint NOT NULL,
    sort_key bigint NOT NULL,
    points integer NOT NULL,
    CONSTRAINT entropy_range CHECK (((denominator > 0) AND (((2 * numerator) >= 0) AND ((2 * numerator) <= denominator)))),
    CONSTRAINT some_points CHECK ((points > 0))
);
CREATE TABLE public.points (
    id bigint NOT NULL,
    entropy_id bigint NOT NULL,
    qubits integer NOT NULL,
    beta_denominator integer NOT NULL,
    beta_numerators text NOT NULL,
    class text NOT NULL,
    name text,
    genuine boolean NOT NULL,
    dimension smallint NOT NULL,
    morse_index smallint NOT NULL,
    permutations integer NOT NULL,
    spanning_vertices text NOT NULL,
    witness text,
    CONSTRAINT "ids_hold_L" CHECK ((((id / '10000000000'::bigint) = qubits) AND ((entropy_id / '10000000000'::bigint) = qubits))),
    CONSTRAINT known_class CHECK (((class = 'phi'::text) OR (class = ANY (ARRAY['separable'::text, 'partly-separable'::text, 'ghz'::text, 'w'::text, 'dicke'::text])))),
    CONSTRAINT morse_index_from_dimension CHECK (((dimension > 0) AND (morse_index = (2 * (((1 << qubits) - 1) - dimension))))),
    CONSTRAINT positive CHECK (((beta_denominator > 0) AND (permutations > 0)))
);
CREATE TABLE public.qubit_counts (
    qubits integer NOT NULL,
    complete boolean NOT NULL,
    points bigint,
    distinct_entropies bigint,
    genuine_points bigint,
    strata bigint,
    least_norm_numerator bigint,
    least_norm_denominator bigint,
    CONSTRAINT some_qubits CHECK ((qubits >= 1)),
    CONSTRAINT totals_when_complete CHECK ((complete = (points IS NOT NULL)))
);
CREATE VIEW public.catalogue AS
 SELECT p.id,
    ((((('L'::text || p.qubits) || '.'::text) || p.beta_denominator) || '.'::text) || p.beta_numerators) AS label,
    p.qubits,
    p.beta_denominator,
    p.beta_numerators,
    e.numerator AS entropy_numerator,
    e.denominator AS entropy_denominator,
    p.class,
    p.name,
    p.genuine,
    p.dimension,
    p.morse_index,
    p.permutations,
    p.spanning_vertices,
    COALESCE(p.witness, p.spanning_vertices) AS witness,
    p.qubits AS l,
    ((e.numerator)::double precision / (e.denominator)::double precision) AS entropy,
    ((('('::text || replace(p.beta_numerators, '-'::text, ','::text)) || ')'::text) ||
        CASE
            WHEN (p.beta_denominator > 1) THEN ('/'::text || p.beta_denominator)
            ELSE ''::text
        END) AS beta
   FROM ((public.points p
     JOIN public.entropies e ON ((e.id = p.entropy_id)))
     JOIN public.qubit_counts q ON ((q.qubits = p.qubits)))
  WHERE q.complete;
CREATE TABLE public.critdb_version (
    version_num character varying(32) NOT NULL
);
INSERT INTO public.critdb_version VALUES
	('critdb_0003');
INSERT INTO public.entropies VALUES
	(10000000000, 1, 0, 1, 0, 1),
	(20000000000, 2, 0, 1, 0, 1),
	(20000000001, 2, 1, 2, 576460752303423488, 1),
	(30000000000, 3, 0, 1, 0, 1),
	(30000000001, 3, 1, 3, 384307168202282325, 1),
	(30000000002, 3, 4, 9, 512409557603043100, 1),
	(30000000003, 3, 1, 2, 576460752303423488, 1),
	(40000000000, 4, 0, 1, 0, 1),
	(40000000001, 4, 1, 4, 288230376151711744, 1),
	(40000000002, 4, 1, 3, 384307168202282325, 1),
	(40000000003, 4, 3, 8, 432345564227567616, 2),
	(40000000005, 4, 9, 20, 518814677073081139, 1),
	(40000000006, 4, 11, 24, 528422356278138197, 1),
	(40000000007, 4, 27, 56, 555872868292586934, 1),
	(40000000008, 4, 1, 2, 576460752303423488, 1),
	(50000000000, 5, 0, 1, 0, 1),
	(50000000001, 5, 1, 5, 230584300921369395, 1),
	(50000000002, 5, 4, 15, 307445734561825860, 1),
	(50000000003, 5, 3, 10, 345876451382054092, 2),
	(50000000005, 5, 8, 25, 368934881474191032, 1),
	(50000000006, 5, 9, 25, 415051741658464911, 1),
	(50000000007, 5, 11, 30, 422737885022510557, 1),
	(50000000008, 5, 27, 70, 444698294634069547, 2),
	(50000000010, 5, 2, 5, 461168601842738790, 2),
	(50000000012, 5, 23, 55, 482130811017408735, 1),
	(50000000013, 5, 9, 20, 518814677073081139, 1),
	(50000000014, 5, 16, 35, 527049830677415760, 1),
	(50000000015, 5, 23, 50, 530343892119149608, 1),
	(50000000016, 5, 7, 15, 538030035483195255, 1),
	(50000000017, 5, 19, 40, 547637714688252313, 1),
	(50000000018, 5, 12, 25, 553402322211286548, 1),
	(50000000019, 5, 63, 130, 558723498386395072, 1),
	(50000000020, 5, 17, 35, 559990445094754245, 1),
	(50000000021, 5, 27, 55, 565979647716088515, 1),
	(50000000022, 5, 32, 65, 567592125344909280, 1),
	(50000000023, 5, 47, 95, 570392744384440082, 1),
	(50000000024, 5, 1, 2, 576460752303423488, 1);
INSERT INTO public.points VALUES
	(10000000000, 10000000000, 1, 2, '1', 'separable', 'Sep', true, 1, 0, 1, '1:1', NULL),
	(20000000000, 20000000000, 2, 2, '1-1', 'separable', 'Sep', false, 2, 2, 1, '1:11', NULL),
	(20000000001, 20000000001, 2, 1, '0-0', 'ghz', 'GHZ', true, 3, 0, 1, '1/2:00 1/2:11', '1/2:00 1/2:11'),
	(30000000000, 30000000000, 3, 2, '1-1-1', 'separable', 'Sep', false, 3, 8, 1, '1:111', NULL),
	(30000000001, 30000000001, 3, 2, '1-0-0', 'partly-separable', 'BiSep', false, 4, 6, 3, '1/2:100 1/2:111', '1/2:100 1/2:111'),
	(30000000002, 30000000002, 3, 6, '1-1-1', 'w', 'W', true, 6, 2, 1, '1/3:011 1/3:101 1/3:110', NULL),
	(30000000003, 30000000003, 3, 1, '0-0-0', 'ghz', 'GHZ', true, 7, 0, 1, '1/2:000 1/2:111', '1/2:000 1/2:111'),
	(40000000000, 40000000000, 4, 2, '1-1-1-1', 'separable', 'Sep', false, 4, 22, 1, '1:1111', NULL),
	(40000000001, 40000000001, 4, 2, '1-1-0-0', 'partly-separable', 'TriSep', false, 5, 20, 6, '1/2:1100 1/2:1111', '1/2:1100 1/2:1111'),
	(40000000002, 40000000002, 4, 6, '3-1-1-1', 'partly-separable', 'W3x1', false, 7, 16, 4, '1/3:1011 1/3:1101 1/3:1110', NULL),
	(40000000003, 40000000003, 4, 4, '1-1-1-1', 'w', 'W', true, 8, 14, 1, '1/4:0111 1/4:1011 1/4:1101 1/4:1110', NULL),
	(40000000004, 40000000003, 4, 2, '1-0-0-0', 'partly-separable', 'BiSep', false, 8, 14, 4, '1/2:1000 1/2:1111', '1/2:1000 1/2:1111'),
	(40000000005, 40000000005, 4, 10, '2-2-1-1', 'phi', 'Phi3', true, 9, 12, 6, '3/10:0111 3/10:1011 2/5:1100', NULL),
	(40000000006, 40000000006, 4, 6, '1-1-1-0', 'phi', 'Phi2', true, 10, 10, 4, '1/3:0110 1/6:1010 1/6:1011 1/3:1101', '1/3:0110 1/12:1010 1/4:1011 1/12:1100 -1/4:1101'),
	(40000000007, 40000000007, 4, 14, '2-1-1-1', 'phi', 'Phi1', true, 11, 8, 4, '5/14:0111 3/14:1001 3/14:1010 3/14:1100', NULL),
	(40000000008, 40000000008, 4, 1, '0-0-0-0', 'ghz', 'GHZ', false, 15, 0, 1, '1/2:0000 1/2:1111', '1/2:0000 1/2:1111'),
	(50000000000, 50000000000, 5, 2, '1-1-1-1-1', 'separable', 'Sep', false, 5, 52, 1, '1:11111', NULL),
	(50000000001, 50000000001, 5, 2, '1-1-1-0-0', 'partly-separable', NULL, false, 6, 50, 10, '1/2:11100 1/2:11111', '1/2:11100 1/2:11111'),
	(50000000002, 50000000002, 5, 6, '3-3-1-1-1', 'partly-separable', NULL, false, 8, 46, 10, '1/3:11011 1/3:11101 1/3:11110', NULL),
	(50000000003, 50000000003, 5, 4, '2-1-1-1-1', 'partly-separable', NULL, false, 9, 44, 5, '1/4:10111 1/4:11011 1/4:11101 1/4:11110', NULL),
	(50000000004, 50000000003, 5, 2, '1-1-0-0-0', 'partly-separable', NULL, false, 9, 44, 10, '1/2:11000 1/2:11111', '1/2:11000 1/2:11111'),
	(50000000005, 50000000005, 5, 10, '3-3-3-3-3', 'w', 'W', true, 10, 42, 1, '1/5:01111 1/5:10111 1/5:11011 1/5:11101 1/5:11110', NULL),
	(50000000006, 50000000006, 5, 10, '5-2-2-1-1', 'partly-separable', NULL, false, 10, 42, 30, '3/10:10111 3/10:11011 2/5:11100', NULL),
	(50000000007, 50000000007, 5, 6, '3-1-1-1-0', 'partly-separable', NULL, false, 11, 40, 20, '1/3:10110 1/6:11010 1/6:11011 1/3:11101', '1/3:10110 1/12:11010 1/4:11011 1/12:11100 -1/4:11101'),
	(50000000008, 50000000008, 5, 7, '2-2-2-1-1', 'phi', NULL, true, 11, 40, 10, '3/14:01111 3/14:10111 3/14:11011 5/14:11100', NULL),
	(50000000009, 50000000008, 5, 14, '7-2-1-1-1', 'partly-separable', NULL, false, 12, 38, 20, '5/14:10111 3/14:11001 3/14:11010 3/14:11100', NULL),
	(50000000010, 50000000010, 5, 4, '1-1-1-1-0', 'phi', NULL, true, 13, 36, 5, '1/4:01110 1/4:10110 1/4:11011 1/4:11101', '1/4:01110 1/4:10111 -1/4:11011 1/4:11100'),
	(50000000011, 50000000010, 5, 2, '1-0-0-0-0', 'partly-separable', NULL, false, 16, 30, 5, '1/2:10000 1/2:11111', '1/2:10000 1/2:11111'),
	(50000000012, 50000000012, 5, 22, '6-6-3-3-3', 'phi', NULL, true, 13, 36, 10, '5/22:01111 5/22:10111 2/11:11001 2/11:11010 2/11:11100', NULL),
	(50000000013, 50000000013, 5, 8, '2-1-1-1-1', 'phi', NULL, true, 16, 30, 5, '1/4:01111 3/8:10110 3/8:11001', NULL),
	(50000000014, 50000000014, 5, 14, '3-3-1-1-1', 'phi', NULL, true, 14, 34, 10, '2/7:01111 2/7:10111 3/7:11000', NULL),
	(50000000015, 50000000015, 5, 10, '2-2-1-1-0', 'phi', NULL, true, 15, 32, 30, '3/10:01110 1/5:10110 1/10:10111 2/5:11001', '1/20:01110 1/4:01111 1/20:10110 -1/4:10111 2/5:11000'),
	(50000000016, 50000000016, 5, 6, '1-1-1-0-0', 'phi', NULL, false, 18, 26, 10, '1/3:01100 1/6:10100 1/6:10111 1/3:11011', '1/6:01100 1/6:01111 1/6:10100 1/6:10111 1/6:11000 1/6:11011'),
	(50000000017, 50000000017, 5, 16, '3-2-1-1-1', 'phi', NULL, true, 17, 28, 20, '5/16:01111 1/8:10011 1/8:10101 1/8:10110 5/16:11000', NULL),
	(50000000018, 50000000018, 5, 10, '1-1-1-1-1', 'dicke', 'Dicke2', true, 20, 22, 1, '2/5:01110 1/5:10011 1/5:10101 1/5:11001', NULL),
	(50000000019, 50000000019, 5, 26, '4-2-2-1-1', 'phi', NULL, true, 18, 26, 30, '9/26:01111 5/26:10011 3/13:10100 3/13:11000', NULL),
	(50000000020, 50000000020, 5, 14, '2-1-1-1-0', 'phi', NULL, true, 19, 24, 20, '5/14:01110 1/7:10010 1/14:10011 3/14:10101 3/14:11001', '5/14:01110 1/70:10010 1/5:10011 4/35:10100 -1/10:10101 1/70:11000 1/5:11001'),
	(50000000021, 50000000021, 5, 22, '2-2-1-1-1', 'phi', NULL, true, 20, 22, 10, '3/22:01101 3/11:01110 3/11:10011 3/22:10101 2/11:11000', NULL),
	(50000000022, 50000000022, 5, 26, '3-1-1-1-1', 'phi', NULL, true, 20, 22, 5, '5/13:01111 2/13:10001 2/13:10010 2/13:10100 2/13:11000', NULL),
	(50000000023, 50000000023, 5, 38, '3-2-2-1-1', 'phi', NULL, true, 20, 22, 30, '4/19:01101 4/19:01110 6/19:10011 5/38:10100 5/38:11000', NULL),
	(50000000024, 50000000024, 5, 1, '0-0-0-0-0', 'ghz', 'GHZ', false, 31, 0, 1, '1/2:00000 1/2:11111', '1/2:00000 1/2:11111');
INSERT INTO public.qubit_counts VALUES
	(1, true, 1, 1, 1, 1, 1, 4),
	(2, true, 2, 2, 1, 2, 1, 2),
	(3, true, 4, 4, 2, 6, 1, 12),
	(4, true, 9, 8, 4, 31, 1, 28),
	(5, true, 25, 22, 14, 309, 1, 76);
ALTER TABLE ONLY public.critdb_version
    ADD CONSTRAINT critdb_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.entropies
    ADD CONSTRAINT entropies_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.points
    ADD CONSTRAINT points_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.qubit_counts
    ADD CONSTRAINT qubit_counts_pkey PRIMARY KEY (qubits);
CREATE UNIQUE INDEX entropies_by_value ON public.entropies USING btree (qubits, sort_key);
CREATE UNIQUE INDEX points_by_beta ON public.points USING btree (qubits, beta_denominator, beta_numerators);
CREATE INDEX points_by_dimension ON public.points USING btree (qubits, dimension, id);
CREATE INDEX special_points ON public.points USING btree (qubits, id, class, name, genuine, dimension) WHERE ((class <> 'phi'::text) OR (name IS NOT NULL) OR (NOT genuine));
ALTER TABLE ONLY public.entropies
    ADD CONSTRAINT entropies_qubits_fkey FOREIGN KEY (qubits) REFERENCES public.qubit_counts(qubits);
ALTER TABLE ONLY public.points
    ADD CONSTRAINT points_entropy_id_fkey FOREIGN KEY (entropy_id) REFERENCES public.entropies(id);
