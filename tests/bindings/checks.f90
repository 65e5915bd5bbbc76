! What the Fortran binding adds to the C interface: indices, array order, errors and ownership.
program checks
  use assertions
  use multimsm
  implicit none

  call check_models()
  call check_tracking()
  call check_patches()
  call check_fit()
  print '(a)', "passed"

contains

  subroutine check_models()
    real(c_double), parameter :: chain(2, 2) = reshape([0.9d0, 0.3d0, 0.1d0, 0.7d0], [2, 2])
    type(mmsm_model) :: model, copies(2)
    type(mmsm_matrix) :: matrix
    type(mmsm_solution) :: solution
    type(mmsm_table) :: table
    real(c_double), allocatable :: mass(:)
    character(:), allocatable :: message
    integer :: stat

    call mmsm_model_from_matrices(["n1", "n2"], [1, 2, 1, 2], [1, 1, 2, 2], reshape(chain, [4]), model)
    copies = model
    call model%free()
    call model%free()
    call mmsm_model_matrix(copies(2), 1, matrix)
    call require(all(abs(matrix%dense() - chain) < 1d-15), "a matrix is indexed (from, to)")
    call mmsm_propagate(copies(1), solution, steps=10000000000_mmsm_index)
    call mmsm_solution_distribution(solution, 2_mmsm_index, mass)
    call require(all(abs(mass - matmul(chain(1, :), chain)) < 1d-15), "the distribution")

    call mmsm_solution_yields(solution, table, show="n9", warnings=message)
    call require(index(message, "no state matches n9") > 0, "warnings")
    call require(table%name(3) == "n9", "column names")
    call mmsm_propagate(model, solution, stat=stat, errmsg=message)
    call require(stat == MMSM_BAD_ARGUMENT .and. index(message, "NULL") > 0, "a freed handle is refused")
  end subroutine

  subroutine check_tracking()
    type(mmsm_tracker) :: tracker
    type(mmsm_history) :: history
    type(mmsm_table) :: table
    character(:), allocatable :: message
    integer :: stat

    call mmsm_tracker_for_bonds(3, tracker, kind_count=2)
    call mmsm_tracker_push_bonds(tracker, 0_mmsm_index, [1, 2], [3], stat=stat, errmsg=message)
    call require(stat /= 0 .and. message == "second has 1 values, but it must have 2", "lengths must agree")
    call mmsm_tracker_push_bonds(tracker, 0_mmsm_index, [2], [3], kinds=[2])
    call mmsm_tracker_history(tracker, history)
    call mmsm_history_clusters(history, 1, 1, table)
    call require(all(table%integers("cluster") == [1, 2, 2]), "indices start at 1")
    call require(table%text("state", 3) == "n2_0_1", "bond kinds start at 1")
  end subroutine

  subroutine check_patches()
    real(c_double), parameter :: edges(3, 3) = reshape([9, 0, 0, 0, 9, 0, 0, 0, 9], [3, 3])
    real(c_double), parameter :: positions(3, 3) = reshape([0, 0, 0, 1, 0, 0, 2, 0, 0], [3, 3])
    real(c_double), parameter :: turns(4, 3) = reshape([1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1], [4, 3])
    type(mmsm_rules) :: rules
    type(mmsm_tracker) :: tracker
    type(mmsm_history) :: history
    type(mmsm_table) :: table

    call mmsm_rules_create(rules)
    call mmsm_rules_add_patch(rules, "A", "p", [1d0, 0d0, 0d0], 20d0)
    call mmsm_rules_add(rules, "p", "p", 1.1d0)
    call mmsm_tracker_for_positions(rules, ["A"], [1, 1, 1], tracker)
    call mmsm_tracker_push_oriented(tracker, 0_mmsm_index, edges, positions, turns)
    call mmsm_tracker_history(tracker, history)
    call mmsm_history_clusters(history, 1, 1, table)
    call require(all(table%integers("cluster") == [1, 2, 2]), "patches bond only face to face")
  end subroutine

  subroutine check_fit()
    type(mmsm_model) :: model
    type(mmsm_simulation) :: boxes
    type(mmsm_fit) :: fit
    type(mmsm_table) :: table
    real(c_double), allocatable :: values(:)
    integer :: file, seconds

    open (newunit=file, file="rates.csv")
    write (file, '(a)') "reaction,rate", "2 n1 -> n2,0.01"
    close (file)
    call mmsm_model_from_reactions("rates.csv", model, time_unit="1s", concentration_unit="1uM")
    call mmsm_simulate(model, 2000, boxes, runs=4, at=[50_mmsm_index])
    call mmsm_simulation_yields(boxes, table, show="n1")
    values = table%reals("n1")
    call require(abs(values(size(values)) - 0.5d0) < 0.03d0, "a box of dimers")

    open (newunit=file, file="curve.csv")
    write (file, '(a)') "time (s),1 uM"
    write (file, '(i0, ",", f8.6)') (seconds, seconds / (150d0 + seconds), seconds = 10, 300, 10)
    close (file)
    call mmsm_fit_create(model, "curve.csv", fit, signal="bound")
    call mmsm_fit_table(fit, table)
    values = table%reals("value")
    call require(abs(values(1) - 3) < 3d-3, "the unit of time")
  end subroutine
end program
