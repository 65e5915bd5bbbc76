!> Long-time kinetics of self-assembly. `use multimsm` gives everything.
!!
!! Each C function is a subroutine of the same name: its inputs, its result, and then its options as
!! optional arguments, with `warnings`, `stat` and `errmsg`. Indices start at 1.
module multimsm
  use, intrinsic :: iso_c_binding, only: c_double, c_loc
  use multimsm_c
  use multimsm_calls
  use multimsm_lists
  use multimsm_results
  use multimsm_stages
  implicit none
  private :: call_frame, text_at, index_columns, c_loc

contains

  function mmsm_version() result(version)
    character(:), allocatable :: version
    version = text_at(c_mmsm_version())
  end function

  !> The mass fraction of each state at any step.
  subroutine mmsm_solution_distribution(solution, step, mass, stat, errmsg)
    type(mmsm_solution), intent(in) :: solution
    integer(mmsm_index), intent(in) :: step
    real(c_double), allocatable, target, intent(out) :: mass(:)
    integer, intent(out), optional :: stat
    character(:), allocatable, intent(out), optional :: errmsg
    type(call_frame), target :: frame
    type(mmsm_table) :: summary
    type(c_ptr) :: address
    integer :: states, ignored
    call mmsm_solution_summary(solution, summary, stat=ignored)
    states = int(sum(summary%integers("states", ignored)))
    allocate (mass(max(1, states)))
    call frame%begin()
    address = solution%checked(frame, "solution")
    if (frame%status == 0) frame%status = c_mmsm_solution_distribution(frame%context, address, step, c_loc(mass), &
                                                                       size(mass, kind=mmsm_index))
    if (present(errmsg)) errmsg = frame%message()
    call frame%finish(.false., stat)
  end subroutine
end module
