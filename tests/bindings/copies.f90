! Every way to copy a handle: the copy works or gives a status, and nothing is freed twice or never.
module with_few_names
  use multimsm, only: mmsm_model
  implicit none
contains
  !> Without the module's assignment of arrays, the list still grows.
  integer function grown_length(model)
    type(mmsm_model), intent(in) :: model
    type(mmsm_model), allocatable :: list(:)
    integer :: i
    allocate (list(0))
    do i = 1, 3
      list = [list, model]
    end do
    grown_length = size(list)
  end function
end module

program copies
  use multimsm
  use assertions
  use with_few_names
  implicit none
  type :: box
    type(mmsm_model) :: model
  end type

  call check_views()
  call check_lists()
  call check_stale_arguments()
  call check_threads()
  print '(a)', "passed"

contains

  !> A model that can be told from others by its lag time.
  subroutine make(model, mark)
    type(mmsm_model), intent(inout) :: model
    integer, intent(in) :: mark
    call mmsm_model_from_matrices(["n1"], [1], [1], [1d0], model, lag_time=real(mark, c_double))
  end subroutine

  !> 0 if it is refused as a copy of a freed handle.
  integer function mark_of(model)
    type(mmsm_model), intent(in) :: model
    type(mmsm_table) :: summary
    character(:), allocatable :: message
    integer :: stat
    call mmsm_model_summary(model, summary, stat=stat, errmsg=message)
    mark_of = 0
    if (stat == 0) mark_of = nint(sum(summary%reals("lag_time")))
    if (stat /= 0) call require(stat == MMSM_BAD_ARGUMENT .and. index(message, "has been freed") > 0, message)
  end function

  subroutine check_views()
    type(mmsm_model) :: model, owner
    type(mmsm_model), allocatable :: one
    type(box) :: a, b

    call make(model, 1)
    allocate (one, source=model)
    a = box(model)
    b = a
    call require(mark_of(one) == 1, "a copy by source=")
    call require(mark_of(b%model) == 1, "a copy in a containing type")
    deallocate (one)
    call a%model%free()
    call require(mark_of(model) == 1, "freeing a view leaves the owner")
    call require(mark_of(b%model) == 1, "freeing a view leaves another")

    owner = b%model
    call model%free()
    call require(mark_of(b%model) == 1, "assignment from a view makes an owner")
    allocate (one, source=owner)
    call make(owner, 2)
    call make(model, 3)
    call require(mark_of(one) == 0, "a view is refused once its object is gone, even if the record is reused")
    call one%free()
    call require(mark_of(b%model) == 0, "so is one in a containing type")
    owner = owner
    call require(mark_of(owner) + mark_of(model) == 5, "a stale view frees nothing")
  end subroutine

  subroutine check_lists()
    type(mmsm_model) :: model, pair(2), grid(2, 2)
    type(mmsm_model), allocatable :: list(:)
    integer :: i

    allocate (list(0))
    do i = 1, 5
      call make(model, i)
      list = [list, model]
    end do
    call require(grown_length(model) == 3, "a list grows under `use, only`")
    call model%free()
    call require(size(list) == 5, "a list grows")
    call require(all([(mark_of(list(i)) == i, i=1, 5)]), "a list owns its items")
    list = list(5:2:-1)
    pair = list(1:2)
    grid = list(4)
    deallocate (list)
    call require(mark_of(pair(1)) == 5, "an array of fixed size owns its items")
    call require(mark_of(pair(2)) == 4, "an array of fixed size owns its items")
    call require(mark_of(grid(2, 2)) == 2, "so does one of rank 2")
  end subroutine

  !> An optional argument that is stale must not pass for one that was left out.
  subroutine check_stale_arguments()
    type(mmsm_rules) :: rules
    type(mmsm_rules), allocatable :: stale_rules
    type(mmsm_model) :: model
    type(mmsm_history) :: history
    type(mmsm_table) :: table
    type(mmsm_table), allocatable :: stale_table
    character(:), allocatable :: message
    integer :: stat

    call mmsm_rules_create(rules)
    allocate (stale_rules, source=rules)
    call rules%free()
    call mmsm_track(["absent"], history, rules=stale_rules, stat=stat, errmsg=message)
    call require(index(message, "rules is a copy") == 1, "a stale optional argument")
    call make(model, 1)
    call mmsm_model_summary(model, table)
    allocate (stale_table, source=table)
    call table%free()
    call require(size(stale_table%reals("lag_time", stat)) == 0, "a stale table has no values")
    call require(stat == MMSM_BAD_ARGUMENT, "a stale table gives a status")
  end subroutine

  logical function keeps_its_own(mark)
    integer, intent(in) :: mark
    type(mmsm_model) :: model
    call make(model, mark)
    keeps_its_own = mark_of(model) == mark
  end function

  subroutine check_threads()
    logical :: kept(2000)
    integer :: i
    !$omp parallel do num_threads(4)
    do i = 1, size(kept)
      kept(i) = keeps_its_own(i)
    end do
    call require(all(kept), "threads make and free handles at once")
  end subroutine
end program
