! The sampling loop around a simulator in the same process. Usage: sampler_fortran FOLDER
! In each frame two subunits meet, and pair for good if both are free. By step 400, 0.8 have paired.
program sampling_loop
  use multimsm
  implicit none
  integer, parameter :: subunits = 200
  character(4096) :: folder
  type(mmsm_sampler) :: sampler
  type(mmsm_study) :: study
  type(mmsm_table) :: asked, answer
  integer(mmsm_index), allocatable :: runs(:), frames(:), seeds(:)
  real(c_double), allocatable :: dimers(:)
  integer :: row

  call get_command_argument(1, folder)
  call mmsm_sampler_open(trim(folder), sampler, frames=100, budget=1200, target="n2", steps=400_mmsm_index)
  do
    call mmsm_sampler_requests(sampler, asked)
    if (asked%rows() == 0) exit
    runs = asked%integers("run")
    frames = asked%integers("frames")
    seeds = asked%integers("seed")
    do row = 1, size(runs)
      call simulate(asked%text("output", row), int(frames(row)), int(seeds(row)), asked%text("start_file", row))
      call mmsm_sampler_collect(sampler, int(runs(row)))
    end do
  end do
  call mmsm_sampler_study(sampler, study)
  call mmsm_study_save(study, trim(folder))
  call mmsm_study_table(study, answer)
  dimers = answer%reals("n2")
  print *, dimers(size(dimers))

contains

  subroutine simulate(output, length, seed, start)
    character(*), intent(in) :: output, start
    integer, intent(in) :: length, seed
    integer :: clusters(subunits), pair(2), ignored(2), unit, frame, k, words
    real :: chances(2)

    call random_seed(size=words)
    call random_seed(put=[(seed + k, k=1, words)])
    clusters = [(k, k=1, subunits)]
    if (len(start) > 0) then
      open (newunit=unit, file=start, action="read")
      read (unit, *)
      read (unit, *) (ignored, clusters(k), k=1, subunits)
      close (unit)
    end if
    open (newunit=unit, file=output, action="write")
    write (unit, '(a)') "frame,subunit,cluster"
    do frame = 1, length
      write (unit, '(i0, ",", i0, ",", i0)') (frame, k, clusters(k), k=1, subunits)
      call random_number(chances)
      pair = 1 + int(subunits*chances)
      if (all([(count(clusters == clusters(pair(k))), k=1, 2)] == 1)) clusters(pair(2)) = clusters(pair(1))
    end do
    close (unit)
  end subroutine
end program
