!> Ownership of the library's objects.
module multimsm_handles
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: mmsm_handle

  abstract interface
    subroutine free_function(address) bind(c)
      import
      type(c_ptr), value :: address
    end subroutine
  end interface

  !> Copies share one object, which is freed when the last of them goes out of scope or is freed.
  type :: mmsm_handle
    type(c_ptr) :: address = c_null_ptr
    integer, pointer, private :: owners => null()
    type(c_funptr), private :: destroy = c_null_funptr
  contains
    procedure :: adopt, free
    procedure, private :: share
    generic :: assignment(=) => share
    final :: finalise
  end type

contains

  subroutine adopt(handle, address, destroy)
    class(mmsm_handle), intent(inout) :: handle
    type(c_ptr), intent(in) :: address
    procedure(free_function) :: destroy
    call handle%free()
    handle%address = address
    handle%destroy = c_funloc(destroy)
    allocate (handle%owners, source=1)
  end subroutine

  !> Lets go now. It may be called any number of times.
  impure elemental subroutine free(handle)
    class(mmsm_handle), intent(inout) :: handle
    procedure(free_function), pointer :: destroy
    if (.not. associated(handle%owners)) return
    handle%owners = handle%owners - 1
    if (handle%owners == 0) then
      call c_f_procpointer(handle%destroy, destroy)
      call destroy(handle%address)
      deallocate (handle%owners)
    end if
    handle%owners => null()
    handle%address = c_null_ptr
  end subroutine

  impure elemental subroutine share(handle, other)
    class(mmsm_handle), intent(inout) :: handle
    class(mmsm_handle), intent(in) :: other
    if (.not. same_type_as(handle, other)) error stop "multimsm: a handle was assigned one of another type"
    if (c_associated(handle%address, other%address)) return
    call handle%free()
    handle%address = other%address
    handle%destroy = other%destroy
    handle%owners => other%owners
    if (associated(handle%owners)) handle%owners = handle%owners + 1
  end subroutine

  impure elemental subroutine finalise(handle)
    type(mmsm_handle), intent(inout) :: handle
    call handle%free()
  end subroutine
end module
