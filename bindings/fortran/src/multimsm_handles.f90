!> Ownership of the library's objects.
!!
!! Assignment makes another owner. Fortran also copies without telling the type, as in
!! `allocate (source=)`, a structure constructor, or the assignment of a containing type. Such a copy
!! is a view: it frees nothing, works while an owner lives, and is refused with a status afterwards.
module multimsm_handles
  use, intrinsic :: iso_c_binding
  use multimsm_calls
  implicit none
  private
  public :: mmsm_handle

  abstract interface
    subroutine free_function(address) bind(c)
      import
      type(c_ptr), value :: address
    end subroutine

    integer(c_int) function mutex_function(mutex) bind(c)
      import
      integer(c_int64_t) :: mutex(*)
    end function
  end interface
  procedure(mutex_function), bind(c) :: pthread_mutex_lock, pthread_mutex_unlock

  !> What all copies of a handle point to. It is reused and never deallocated, so that a view can
  !! always ask it whether the object is still there.
  type :: record
    integer :: owners = 0
    !> Rises when the object is freed.
    integer(c_int64_t) :: generation = 0
    type(c_funptr) :: destroy = c_null_funptr
    type(record), pointer :: next_unused => null()
  end type

  type(record), pointer :: unused => null()
  !> Guards the records. Zeros are an unlocked pthread_mutex_t on Linux.
  integer(c_int64_t) :: mutex(8) = 0

  !> Owners share one object, which is freed when the last of them goes out of scope or is freed.
  type :: mmsm_handle
    type(c_ptr) :: address = c_null_ptr
    type(record), pointer, private :: shared => null()
    integer(c_int64_t), private :: generation = 0
    !> Where the owner lies in memory. A view lies elsewhere.
    type(c_ptr), private :: home = c_null_ptr
  contains
    procedure :: adopt, free, checked, share
    ! An elemental assignment would keep `list = [list, h]` from growing, and write past its end.
    procedure, private, pass(other) :: share_with_list, share_with_grid
    generic :: assignment(=) => share, share_with_list, share_with_grid
    final :: finalise
  end type

contains

  subroutine lock()
    if (pthread_mutex_lock(mutex) /= 0) error stop "multimsm: the handles cannot be locked"
  end subroutine

  subroutine unlock()
    if (pthread_mutex_unlock(mutex) /= 0) error stop "multimsm: the handles cannot be unlocked"
  end subroutine

  subroutine adopt(handle, address, destroy)
    class(mmsm_handle), target, intent(inout) :: handle
    type(c_ptr), intent(in) :: address
    procedure(free_function) :: destroy
    call handle%free()
    call lock()
    if (.not. associated(unused)) allocate (unused)
    handle%shared => unused
    unused => unused%next_unused
    handle%shared%owners = 1
    handle%shared%destroy = c_funloc(destroy)
    handle%generation = handle%shared%generation
    call unlock()
    handle%address = address
    handle%home = c_loc(handle%address)
  end subroutine

  !> The object's address for a call, which is refused if the object is gone.
  type(c_ptr) function checked(handle, frame, name)
    class(mmsm_handle), intent(in) :: handle
    class(call_frame), intent(inout) :: frame
    character(*), intent(in) :: name
    logical :: gone
    checked = handle%address
    if (.not. associated(handle%shared)) return
    call lock()
    gone = handle%generation /= handle%shared%generation
    call unlock()
    if (.not. gone) return
    checked = c_null_ptr
    call frame%refuse(name//" is a copy of a handle that has been freed; only `copy = handle` keeps the object")
  end function

  !> Lets go now. It may be called any number of times.
  impure elemental subroutine free(handle)
    class(mmsm_handle), target, intent(inout) :: handle
    procedure(free_function), pointer :: destroy
    if (.not. associated(handle%shared)) return
    destroy => null()
    call lock()
    if (handle%generation == handle%shared%generation .and. c_associated(handle%home, c_loc(handle%address))) then
      handle%shared%owners = handle%shared%owners - 1
      if (handle%shared%owners == 0) then
        call c_f_procpointer(handle%shared%destroy, destroy)
        handle%shared%generation = handle%generation + 1
        handle%shared%next_unused => unused
        unused => handle%shared
      end if
    end if
    call unlock()
    if (associated(destroy)) call destroy(handle%address)
    handle%shared => null()
    handle%address = c_null_ptr
  end subroutine

  subroutine share(handle, other)
    class(mmsm_handle), target, intent(inout) :: handle
    class(mmsm_handle), intent(in) :: other
    type(record), pointer :: shared
    type(c_ptr) :: address
    integer(c_int64_t) :: generation
    if (.not. same_type_as(handle, other)) error stop "multimsm: a handle was assigned one of another type"
    ! `other` may be this very handle, or a view of it.
    shared => other%shared
    address = other%address
    generation = other%generation
    if (associated(shared)) then
      call lock()
      if (generation == shared%generation) shared%owners = shared%owners + 1
      call unlock()
    end if
    call handle%free()
    handle%shared => shared
    handle%address = address
    handle%generation = generation
    handle%home = c_loc(handle%address)
  end subroutine

  subroutine share_with_list(list, other)
    class(mmsm_handle), intent(inout) :: list(:)
    class(mmsm_handle), intent(in) :: other
    integer :: i
    do i = 1, size(list)
      call list(i)%share(other)
    end do
  end subroutine

  subroutine share_with_grid(grid, other)
    class(mmsm_handle), intent(inout) :: grid(:, :)
    class(mmsm_handle), intent(in) :: other
    integer :: i, j
    do j = 1, size(grid, 2)
      do i = 1, size(grid, 1)
        call grid(i, j)%share(other)
      end do
    end do
  end subroutine

  impure elemental subroutine finalise(handle)
    type(mmsm_handle), intent(inout) :: handle
    call handle%free()
  end subroutine
end module
