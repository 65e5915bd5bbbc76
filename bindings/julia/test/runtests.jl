using MultiMSM, SparseArrays, Test

const CHAIN = [0.9 0.1; 0.3 0.7]

@testset "matrices keep their orientation" begin
    model = model_from_matrices(["n1", "n2"], [CHAIN])
    @test model_matrix(model, 1) isa SparseMatrixCSC
    @test model_matrix(model, 1) ≈ CHAIN
    @test solution_distribution(propagate(model; steps=5), 3) ≈ (CHAIN^3)[1, :]
    @test sprint(show, model) == "Model(binned, 2 states, lag 1)"
end

@testset "patches bond only face to face" begin
    tracker = tracker_for_positions(Rules(("patch", "A", "p", [1, 0, 0], 20), ("p", "p", 1.1)), ["A"], [1, 1, 1])
    tracker_push_oriented(tracker, 0, [9 0 0; 0 9 0; 0 0 9], [0 1 2; 0 0 0; 0 0 0], [1 1 0; 0 0 0; 0 0 0; 0 0 1])
    @test history_clusters(tracker_history(tracker), 1, 1).cluster == [1, 2, 2]
end

@testset "indices start at 1" begin
    tracker = tracker_for_positions(Rules(("A", "B", 1)), ["A", "B"], [1, 1, 2])
    tracker_push_positions(tracker, 0, [9 0 0; 0 9 0; 0 0 9], [0 4 4.5; 0 0 0; 0 0 0])
    @test history_clusters(tracker_history(tracker), 1, 1).cluster == [1, 2, 2]
    tracker = tracker_for_bonds(3; kind_count=2)
    tracker_push_bonds(tracker, 0, [1], [3]; kinds=[2])
    @test history_clusters(tracker_history(tracker), 1, 1).state == ["n2_0_1", "n1_0_0", "n2_0_1"]
    @test_throws DimensionMismatch tracker_push_bonds(tracker, 1, [1, 2], [3])
end

@testset "errors, warnings and collection" begin
    solution = propagate(model_from_matrices(["n1", "n2"], [CHAIN]); at=[0, 1e3])
    GC.gc()
    @test solution_yields(solution; show=["n1", "n2"]).n1 ≈ [1, 0.75]
    @test_logs (:warn, r"no state matches n9") solution_yields(solution; show="n9")
    @test_throws MultiMSMError model_load("absent")
    @test_throws ArgumentError TPT(solution; taget="n2")
    finalize(solution)
    @test_throws MultiMSMError solution_yields(solution)
end

@testset "tables and matrices are saved as they are passed" begin
    @test table_csv((frame=[1, 2], state=["n1", "a,b"], x=[0.5, NaN])) == "frame,state,x\n0,n1,0.5\n1,\"a,b\",NaN\n"
    @test_throws DimensionMismatch table_csv((a=[1, 2, 3], b=[1]))
    path = tempname()
    matrix_save([0 2.5; 0 0], path)
    @test readlines(path)[2:end] == ["2 2 1", "1 2 2.5"]
end

@testset "a number by its name, and a note" begin
    path = tempname()
    write(path, "frame,subunit,cluster,remark\n0,1,1,a\n0,2,1,b\n")
    @test_logs (:info, r"remark") track(path; molecules=:as_given)
    @test_throws ArgumentError track(path; molecules=:residues)
end

@testset "a protocol as a table" begin
    path = tempname()
    write(path, "frame,subunit,cluster\n0,1,1\n0,2,2\n1,1,1\n1,2,1\n")
    model = build(count_transitions(track(path)); estimator=:mass_action)
    fed = propagate(model; at=[0, 9], protocol=(step=[0, 5], feed=[0.25, 0.75]))
    @test solution_yields(fed).total ≈ [0.25, 1]
end

@testset "a model from constants, a box of it, and a fit" begin
    path = tempname()
    write(path, "reaction,rate\n2 n1 -> n2,0.01\n")
    model = model_from_reactions(path; time_unit="1s", concentration_unit="1uM")
    @test summarise(model, [2], "bound"; quantities=["steps=1e6h"]).half_seconds ≈ [25] rtol = 1e-3
    @test simulation_yields(simulate(model, 2000; runs=4, at=[50]); show="n1").n1[end] ≈ 0.5 atol = 0.03
    seconds = 10.0:10:300
    fit = fit_from_table(model, (concentration_uM=fill(1, 30), seconds=seconds, signal=seconds ./ (150 .+ seconds));
        signal="bound")
    @test fit_table(fit).value[1] ≈ 3 rtol = 1e-3
    @test model_summary(fit_model(fit)).lag_seconds ≈ [3] rtol = 1e-3
end

@testset "tables of every kind go in" begin
    wanted = "a,b\n1,x\n2,y\n"
    @test table_csv([(a=1, b="x"), (a=2, b="y")]) == wanted
    @test table_csv(Dict("b" => [:x, :y], "a" => 1:2)) == wanted
    @test table_csv([Dict(:a => 1, :b => "x"), Dict(:a => 2, :b => "y")]) == wanted
    @test table_csv((a=[0.5, missing], b=[missing, "y"])) == "a,b\n0.5,\nNaN,y\n"
    @test_throws ArgumentError table_csv([1, 2])
    @test_throws ArgumentError table_csv((a=1, b=2))

    # What the package asks of Tables.jl, which the tests cannot download.
    @eval module StandIn
    istable(table) = table isa UnitRange
    columntable(table) = (n=collect(table),)
    end
    if !haskey(Base.loaded_modules, MultiMSM.TABLES)
        Base.loaded_modules[MultiMSM.TABLES] = Base.invokelatest(getfield, @__MODULE__, :StandIn)
        @test table_csv(1:2) == "n\n1\n2\n"
        delete!(Base.loaded_modules, MultiMSM.TABLES)
    end
end

@testset "it feels like Julia" begin
    model = model_from_matrices(["n1", "n2"], [CHAIN])
    @test first.(solution_distribution.(propagate(model; steps=3), 0:2)) ≈ [(CHAIN^k)[1, 1] for k in 0:2]
    @test configure(threads=0) === nothing
    @test rules_add!(Rules(), "A", "A", 1) === nothing
    @test free_energy_table(FreeEnergy(model; total_concentration=1)).trusted isa Vector{Bool}
    documented = keys(Base.Docs.meta(MultiMSM))
    @test isempty(filter(name -> Base.Docs.Binding(MultiMSM, name) ∉ documented, names(MultiMSM)))
end

@testset "an interrupt stops a long call" begin
    model = model_from_matrices(["n1", "n2"], [CHAIN])
    propagate(model; steps=10, exact=true)
    Base.exit_on_sigint(false)
    run(`sh -c "sleep 1; kill -INT $(getpid())"`; wait=false)
    @test_throws InterruptException propagate(model; steps=1e13, exact=true)
    @test solution_summary(propagate(model; steps=5)).steps == [5]
end

Threads.nthreads() > 1 && @testset "other threads collect garbage during a long call" begin
    model = model_from_matrices(["n1", "n2"], [CHAIN])
    propagate(model; steps=10, exact=true)
    started = Threads.Atomic{Bool}(false)
    long = Threads.@spawn (started[] = true; propagate(model; steps=1e8, exact=true))
    while !started[]
        yield()
    end
    Libc.systemsleep(0.2)
    GC.gc(false)
    @test !istaskdone(long)
    wait(long)
end
