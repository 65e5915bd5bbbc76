! Usage: pipeline_fortran examples/pentagons/runs.csv
program pipeline
  use multimsm
  implicit none
  character(4096) :: path

  call get_command_argument(1, path)
  call analyse(path)

contains

  ! Handles are freed when they go out of scope.
  subroutine analyse(manifest)
    character(*), intent(in) :: manifest
    integer(mmsm_index), parameter :: steps = 4000
    type(mmsm_rules) :: rules
    type(mmsm_history) :: history
    type(mmsm_counts) :: counts
    type(mmsm_model) :: model
    type(mmsm_solution) :: solution
    type(mmsm_tpt) :: tpt
    type(mmsm_entropy) :: entropy
    type(mmsm_free_energy) :: free_energy
    type(mmsm_bootstrap) :: bootstrap
    type(mmsm_table) :: table

    call mmsm_rules_create(rules)
    call mmsm_rules_add(rules, "4", "4", 0.3d0)
    call mmsm_track([manifest], history, rules=rules)
    call mmsm_count(history, counts)
    call mmsm_build(counts, model, edges=[0d0, 0.55d0, 0.66d0, 0.82d0, 1d0])
    call mmsm_propagate(model, solution, steps=steps)
    call mmsm_solution_yields(solution, table, show="n12")
    call show("yield", table%reals("n12"), table%rows())

    call mmsm_tpt_create(solution, tpt, target="n12_30")
    call mmsm_tpt_sizes(tpt, 500_mmsm_index, table)
    call show("committor", table%reals("forward"), 6)

    call mmsm_entropy_create(solution, entropy)
    call mmsm_entropy_rates(entropy, table)
    call show("entropy", table%reals("rate"), 2)

    call mmsm_free_energy_create(model, free_energy)
    call mmsm_free_energy_table(free_energy, table, which=MMSM_FREE_ENERGY_SIZES)
    call show("free_energy", table%reals("helmholtz"), 3)

    call mmsm_bootstrap_create(model, bootstrap, replicates=20)
    call mmsm_bootstrap_yields(bootstrap, table, show="n12", steps=steps)
    call show("error", table%reals("n12_sd"), table%rows())

    call mmsm_suggest(model, table, steps=steps)
    call show("simulate_below", table%reals("high"), 1)
  end subroutine

  subroutine show(name, column, row)
    character(*), intent(in) :: name
    real(c_double), intent(in) :: column(:)
    integer, intent(in) :: row
    print '(a, es25.17)', name, column(row)
  end subroutine
end program
