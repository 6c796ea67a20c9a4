using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HiMtf.Engine.Platform;

/// <summary>Linux's epoll, whose cost does not grow with the number of quiet sockets.</summary>
internal sealed class EpollPoller : IPoller
{
    private const int MaxEvents = 256;
    private const int Readable = 1;
    private const int AddOperation = 1;
    private const int RemoveOperation = 2;
    private const int WakeToken = -1;

    // struct epoll_event, counted in ints: x86 packs it, and other processors align its second member.
    private static readonly int _tokenAt = IsX86 ? 1 : 2;
    private static readonly int _eventLength = _tokenAt + 2;

    private readonly SafeFileHandle _epoll = new(Libc.Check(Libc.EpollCreate(Libc.CloseOnExec)), ownsHandle: true);
    private readonly SafeFileHandle _wake = new(
        Libc.Check(Libc.EventCreate(0, Libc.CloseOnExec | Libc.NonBlocking)),
        ownsHandle: true
    );
    private readonly int[] _events = new int[MaxEvents * _eventLength];

    public EpollPoller() => Control(AddOperation, _wake.DangerousGetHandle(), WakeToken);

    private static bool IsX86 => RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.X86;

    public void Add(Socket socket, int token) => Control(AddOperation, socket.Handle, token);

    public void Remove(Socket socket) => Control(RemoveOperation, socket.Handle, 0);

    public ReadOnlySpan<int> Wait(int timeoutMs)
    {
        // A signal ends the wait with -1, which is as good as a timeout.
        int count = Libc.EpollWait((int)_epoll.DangerousGetHandle(), _events, MaxEvents, timeoutMs);
        int ready = 0;
        for (int i = 0; i < count; i++)
        {
            int token = _events[(i * _eventLength) + _tokenAt];
            if (token == WakeToken)
                _ = Libc.EventRead((int)_wake.DangerousGetHandle(), out _);
            else
                _events[ready++] = token;
        }

        return _events.AsSpan(0, ready);
    }

    public void Wake()
    {
        try
        {
            _ = Libc.EventWrite(_wake, 1);
        }
        catch (ObjectDisposedException)
        {
            // Background work can finish after the venue has stopped.
        }
    }

    public void Dispose()
    {
        _epoll.Dispose();
        _wake.Dispose();
    }

    private void Control(int operation, nint descriptor, int token)
    {
        Span<int> epollEvent = [Readable, 0, 0, 0];
        epollEvent[_tokenAt] = token;
        Libc.Check(Libc.EpollControl((int)_epoll.DangerousGetHandle(), operation, (int)descriptor, epollEvent));
    }
}
