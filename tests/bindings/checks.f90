! What the Fortran binding adds to the C interface: indices, array order, errors and ownership.
program checks
  use assertions
  use multimsm
  implicit none

  call check_models()
  call check_tracking()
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
end program
