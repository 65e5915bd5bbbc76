module assertions
  implicit none
contains
  subroutine require(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (condition) return
    print '(2a)', "failed: ", what
    error stop 1
  end subroutine
end module
