using System.Net.Sockets;
using HiMtf.Journal.Storage;

namespace HiMtf.Gateway.Commands;

/// <summary>What to do about a fault whose own words, the operating system's, give only its cause.</summary>
internal static class NextStep
{
    public static string After(string cause, Exception fault) =>
        For(fault.GetBaseException()) is { } step ? $"{cause.TrimEnd('.')}. {step}" : cause;

    private static string? For(Exception fault) =>
        fault switch
        {
            SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse } =>
                "Stop the program that has the port, or choose another with --port or --admin-port.",
            SocketException { SocketErrorCode: SocketError.AddressNotAvailable } =>
                "This host has no such address, so check --listen and adminListen.",
            SocketException { SocketErrorCode: SocketError.AccessDenied } => "Choose a port from 1024 up.",
            UnauthorizedAccessException => "Run this as the folder's owner, or name another folder.",
            _ when FileFault.IsFullDisk(fault) => "Make room on that disk, or name a folder on another, and try again.",
            _ => null,
        };
}
